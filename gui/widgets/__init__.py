"""Views and fields that know exhibits, but not the study."""
