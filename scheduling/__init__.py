"""When and where work is done: on threads, behind the live picture, and on other machines."""
