"""What lies between the camera and the paper: arms, fingers and tools."""
