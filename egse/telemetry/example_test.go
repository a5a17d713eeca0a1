package telemetry_test

import (
	"fmt"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
)

func Example() {
	encoder := telemetry.NewEncoder(false)
	packets := encoder.Cycle(nil, &telemetry.Cycle{
		OBT:     100 * telemetry.Second,
		Singles: []hsl.Single{{Time: 12, Detector: 3, Energy: hsl.Energy(4000, false)}},
	})
	packets = encoder.Flush(packets)

	decoder := telemetry.NewDecoder(telemetry.Handler{OnCycle: func(c *telemetry.Cycle) {
		fmt.Println(c.Mode, "cycle at", c.OBT.Seconds(), "s: an SE in detector", c.Singles[0].Detector)
	}})
	for _, p := range packets {
		_, _ = decoder.Write(p[:])
	}
	_ = decoder.Close()
	fmt.Println(decoder.Totals().Errors, "errors")
	// Output:
	// operational cycle at 100 s: an SE in detector 3
	// 0 errors
}
