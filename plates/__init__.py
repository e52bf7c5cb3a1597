"""Taking fades, bars and captions off footage before it is painted, and putting them back after."""
