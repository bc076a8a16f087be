"""Write what a search found as the steps of a certificate. Internal."""
