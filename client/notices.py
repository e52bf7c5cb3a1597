"""What the user is told once. A plain sentence is a fault, and is shown as one."""


class News(str):
    """Something went well."""


class Advice(str):
    """Nothing failed, but something could be better."""
