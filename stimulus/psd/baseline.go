package psd

import "math"

// baseline is one detector's running average.
type baseline struct {
	level    float64
	outliers int // In a row.
}

// admit adds a pulse's baseline to the average, unless it looks like pile-up.
// Outliers that persist are a real shift, so one is let in after each run of them.
func (b *baseline) admit(level float64, par *parameters) bool {
	if math.Abs(level-b.level) > float64(par.outlier) {
		if b.outliers++; b.outliers <= int(par.maxOutliers) {
			return false
		}
	}
	kept := float64(par.averageShare) / math.MaxUint8
	b.level, b.outliers = level*(1-kept)+b.level*kept, 0
	return true
}
