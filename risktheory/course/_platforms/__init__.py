"""The files of Canvas and Moodle: who handed in what, and where a mark goes in a sheet."""
