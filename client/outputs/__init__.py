"""Where the picture goes: takes, films, prints and other programs."""
