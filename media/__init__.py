"""Images, video and cameras."""
