"""What the face engine follows besides landmarks: outlines, materials, and what covers a face."""
