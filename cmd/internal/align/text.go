package align

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/egse/lsl"
	"example.com/egse/procedures"
	"example.com/egse/stimulus"
)

// ConfigText is the aligned configuration as a file. A comment in it names any path that could not be aligned.
func ConfigText(a *procedures.Alignment) string {
	text := "# The base configuration, with the delays that egse align found.\n"
	if unreached := slices.Concat(a.Missing, a.Beyond); len(unreached) > 0 {
		text += "# NOT ALIGNED: " + strings.Join(unreached, "; ") + "\n"
	}
	return text + a.Config.TOML()
}

// Print writes a table of the skews and the delays.
func Print(w io.Writer, a *procedures.Alignment) {
	skew := func(line stimulus.Line) string {
		if math.IsNaN(a.Skew[line]) {
			return "not found"
		}
		const noMinusZero = 0.01
		return fmt.Sprintf("%.0f", a.Skew[line]*float64(lsl.ClockPeriod)+noMinusZero)
	}
	config := a.Config
	fmt.Fprintln(w, "Skews are in ns, against the PSD's path.")
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "channel\tskew\tDelayAfeeTT\tsaturating skew\tDelayAfeeSat\t")
	for d := range lsl.Detector(lsl.Detectors) {
		fmt.Fprintf(table, "%d\t%s\t%d\t%s\t%d\t\n",
			d, skew(stimulus.Afee(d)), config.DelayAfeeTT[d], skew(stimulus.Sat(d)), config.DelayAfeeSat[d])
	}
	table.Flush()
	fmt.Fprintf(w, "PSD: DelayPsd %d\n", config.DelayPsd)
	fmt.Fprintf(w, "ACS: skew %s, DelayVetoFrst %d, DelayVetoScnd %d\n",
		skew(stimulus.ACS), config.DelayVetoFrst, config.DelayVetoScnd)
}
