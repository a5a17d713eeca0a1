package suites

import (
	"fmt"

	. "github.com/onsi/gomega"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

func modeMeasurement(summary lsl.Summary, due lsl.Mode) Measurement {
	return Measure("mode in HK $00", summary.Mode).Seen("%v was due, got %v", due, summary.Mode)
}

func measureMode(summary lsl.Summary, due lsl.Mode) { modeMeasurement(summary, due).To(Equal(due)) }

// expectMode judges the mode, once the unit has had time to reach it.
func expectMode(dfee *DFEE, mode lsl.Mode) {
	modeMeasurement(awaitMode(dfee, mode), mode).Assuming("mode").To(Equal(mode))
}

// readBackErrors starts a measurement of how the read-back differs from a configuration that the unit has had time to take.
func readBackErrors(dfee *DFEE, due lsl.Config) Measurement {
	read := patiently(dfee, dfee.ReadBack, func(c lsl.Config) bool { return c == due })
	return Differences("read-back errors", due, read)
}

// conditionFlag starts a measurement of one condition of a status, under a name that says when it was read.
func conditionFlag(name string, condition, status lsl.Status) Measurement {
	return Flag(name, status&condition != 0)
}

// countSingles starts a measurement of how many SEs came. If that is not how many are due, it words the difference.
func countSingles(name string, came []hsl.Single, due ...Event) Measurement {
	count := Measure(name, len(came))
	if len(came) == len(due) {
		return count
	}
	return count.Seen("%v", Trial{Singles: came}.Compare(due...))
}

// inSecond names a quantity of an acquired second, counting from 1 as the report does.
func inSecond(quantity string, index int) string { return fmt.Sprint(quantity, " in second ", index+1) }
