"""StyleBlit, which the face engine and the models paint with."""
