"""The course folder, and the way of a submission from upload to nbgrader's gradebook."""
