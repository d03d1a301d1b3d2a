"""Case files and the files of other tools."""
