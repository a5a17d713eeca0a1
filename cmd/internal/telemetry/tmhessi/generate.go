package tmhessi

import (
	"io"
	"math/rand/v2"

	"example.com/egse/cmd/internal/telemetry/hessi"
	"example.com/egse/cmd/internal/telemetry/tmout"
	"example.com/egse/internal/ccsds/coding"
)

// Downlink describes what to generate. With Bare, only the packets are written, and the channel is not used.
type Downlink struct {
	Seed   uint64
	Frames int
	Bare   bool
	coding.Channel
	// Truth, unless it is nil, gets the records of the events and rates.
	Truth tmout.Records
}

// Write writes the downlink, and counts the frames that slipped. OnFrame hears how many are done.
func (d Downlink) Write(w io.Writer, onFrame func(done int)) (slips int, err error) {
	g := hessi.NewGenerator(d.Seed)
	g.Truth, d.Random = &records{out: d.Truth}, rand.New(rand.NewPCG(d.Seed, 1))
	var bits []byte
	for i := 0; i < d.Frames && err == nil; i++ {
		frame, out := g.Next()
		if !d.Bare {
			var slipped bool
			if bits, slipped = d.Append(bits[:0], frame); slipped {
				slips++
			}
			if out = bits; i == d.Frames-1 {
				out = d.Flush(bits)
			}
		}
		_, err = w.Write(out)
		onFrame(i + 1)
	}
	return slips, err
}
