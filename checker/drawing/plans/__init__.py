"""What framing and foundation plans say of the members that other views detail."""
