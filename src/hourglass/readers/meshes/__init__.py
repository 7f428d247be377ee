"""Formats that list their faces: PLY, STL, OBJ and OFF."""
