"""Internal. From text to items and their surface trees."""
