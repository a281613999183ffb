"""What a forecast is made of: futures under the curve, futures under the adaptive mixture, and when each arrives."""
