"""The engines. Each folder is one way of turning a frame into a painting."""
