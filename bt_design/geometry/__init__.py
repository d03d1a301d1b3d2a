"""Blade lofts, layups and meshes."""
