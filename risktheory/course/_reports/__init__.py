"""What is written from the gradebook: sheets of marks, feedback pages and the class summary."""
