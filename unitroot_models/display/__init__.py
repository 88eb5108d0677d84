"""Text, tables and pictures. Nothing here knows what a test is."""
