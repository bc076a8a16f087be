"""Put a question to the engines: race them, spread them over an executor, write the proof. Internal."""
