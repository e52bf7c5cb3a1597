"""Taking the lamp, the camera and the print out of a sheet's colours."""
