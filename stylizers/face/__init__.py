"""The face engine: any sitter in the style of one painted portrait, by StyleBlit. No torch."""
