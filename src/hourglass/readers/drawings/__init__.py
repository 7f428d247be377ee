"""Vector formats: SVG, GeoJSON and ImageJ selections."""
