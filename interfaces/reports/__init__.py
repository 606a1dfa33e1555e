"""Reports as files and pages, for the command line, HTTP and the console alike."""
