"""Following people and things from frame to frame. It hands on plain data, and draws no paint."""
