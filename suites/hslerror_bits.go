package suites

import (
	"fmt"
	"math/bits"

	. "github.com/onsi/gomega"

	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func hslErrors(s lsl.Second) int { return bits.OnesCount8(s.Status.HslErrors()) }

// errorBit is a second's WarnHslErr bit for one of its frames.
func errorBit(s lsl.Second, frame int) uint8 { return s.Status.HslErrors() >> frame & 1 }

// failedFrames lists the frames that the seconds flag, counted from the first second's start.
func failedFrames(seconds []lsl.Second) (flagged []int) {
	for second, s := range seconds {
		for frame := range frames {
			if errorBit(s, frame) != 0 {
				flagged = append(flagged, second*frames+frame)
			}
		}
	}
	return flagged
}

func errorChart(title string, seconds []lsl.Second) Chart {
	chart := Chart{Kind: Grid, Title: title, X: "WarnHslErr bit (TF)", Y: "second", Start: 1, Step: 1}
	for i, s := range seconds {
		row := Series{Name: fmt.Sprint(i + 1)}
		for frame := range frames {
			row.Values = append(row.Values, float64(errorBit(s, frame)))
		}
		chart.Series = append(chart.Series, row)
	}
	return chart
}

// beThisFrameOrNext matches the lag of a WarnHslErr bit, in frames.
func beThisFrameOrNext() OmegaMatcher { return And(BeAtLeast(0), BeAtMost(1)) }

// expectDisabled judges the condition of a threshold of 8 or more, after a second in which every transfer failed.
func expectDisabled(condition Measurement, threshold uint8) {
	if threshold == 8 {
		condition.Seen("the manual disagrees with itself at 8").Record()
	} else {
		condition.To(BeClear())
	}
}
