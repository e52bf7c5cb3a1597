"""Where a sheet lies in a photo: markers, lens, pose and buckling."""
