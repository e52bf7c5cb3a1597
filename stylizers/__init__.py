"""One subpackage for each method of turning a frame into a painting."""
