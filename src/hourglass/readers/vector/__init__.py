"""Vector formats: SVG, GeoJSON, shapefiles, ImageJ selections and annotation tools' JSON."""
