package psd

import (
	"math"
	"sync"
)

// An assumed coaxial crystal, in millimetres and nanoseconds. Electrons drift inwards and holes outwards.
// The current peaks as the electrons arrive, so the time to the peak tells the site's radius.
const (
	innerRadius   = 5.0
	outerRadius   = 30.0
	electronSpeed = 0.1
	holeSpeed     = 0.08
	amplifierLag  = 12.0 // Of each of two poles.
	binTime       = 10.0
)

const (
	radiiPerBin = 4 // Sites to each bin of electron drift.
	radii       = int((outerRadius-innerRadius)/electronSpeed/binTime)*radiiPerBin + 1
	phases      = 8 // Places of the pulse's start between two samples.
)

// siteCurrents is the sampled current of a unit charge, by radius and phase.
var siteCurrents = sync.OnceValue(func() *[radii][phases]curve {
	const step = binTime / phases
	follows := 1 - math.Exp(-step/amplifierLag)
	table := new([radii][phases]curve)
	for site := range table {
		radius := radiusOf(site)
		var charge, first, second float64
		for i := range maxBins * phases {
			next := inducedCharge(radius, float64(i)*step)
			first += follows * ((next-charge)*phases - first)
			second += follows * (first - second)
			table[site][i%phases][i/phases], charge = second, next
		}
	}
	return table
})

func radiusOf(site int) float64 {
	return innerRadius + (outerRadius-innerRadius)*float64(site)/float64(radii-1)
}

// siteAt gives the site within which this share of the crystal's volume lies.
func siteAt(share float64) int {
	radius := math.Sqrt(innerRadius*innerRadius + share*(outerRadius*outerRadius-innerRadius*innerRadius))
	return int((radius-innerRadius)/(outerRadius-innerRadius)*float64(radii-1) + 0.5)
}

// inducedCharge rises from 0 to 1. It is Ramo's theorem for the logarithmic potential of a cylinder.
func inducedCharge(radius, nanoseconds float64) float64 {
	electrons := max(radius-electronSpeed*nanoseconds, innerRadius)
	holes := min(radius+holeSpeed*nanoseconds, outerRadius)
	return math.Log(holes/electrons) / math.Log(outerRadius/innerRadius)
}
