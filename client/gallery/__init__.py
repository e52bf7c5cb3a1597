"""An unattended installation: its visitors, what is kept of them, and its supervision."""
