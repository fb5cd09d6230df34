"""A DXF file to flat sheets of lines, circles, texts and dimensions."""
