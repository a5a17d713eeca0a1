package stimulus

import (
	"math"

	"example.com/egse/lsl"
)

// Place is a detector's centre in the camera, in units of the distance between neighbours.
func Place(d lsl.Detector) (x, y float64) {
	radius, degrees := 0.0, 0.0
	switch {
	case d >= 7 && d%2 == 1: // The outer ring's edges and corners alternate.
		radius, degrees = math.Sqrt(3), 30*float64(d-7)-30
	case d >= 7:
		radius, degrees = 2, 30*float64(d-7)-30
	case d >= 1:
		radius, degrees = 1, 60*float64(d-1)
	}
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return radius * cos, radius * sin
}

// neighbours lists the detectors that touch each.
var neighbours = func() (around [lsl.Detectors][]lsl.Detector) {
	for a := range lsl.Detector(lsl.Detectors) {
		for b := range lsl.Detector(lsl.Detectors) {
			ax, ay := Place(a)
			bx, by := Place(b)
			if a != b && math.Hypot(ax-bx, ay-by) < 1.1 {
				around[a] = append(around[a], b)
			}
		}
	}
	return around
}()
