from importlib import import_module

# The folder cli/ only becomes wetpaint.cli on installation, so no static import can name it.
import_module("wetpaint.cli.main").main()
