"""What the process stands on: compiling, cores, memory, files and progress bars."""
