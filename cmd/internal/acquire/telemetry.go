package acquire

import (
	"io"

	"example.com/egse/egse/telemetry"
	"example.com/egse/hsl"
	"example.com/egse/internal/science"
	"example.com/egse/lsl"
	"example.com/egse/stimulus/psd"
)

// downlink writes an acquisition as telemetry, with no budget. On-board time starts from 0 with the first acquired frame.
type downlink struct {
	science.Builder
	to      io.Writer
	feed    *psd.Feed // It is nil when the stimulus brings its own ids.
	encoder *telemetry.Encoder
	spectra telemetry.Spectra
	packets []telemetry.Packet
}

func (d *downlink) write(packets []telemetry.Packet) error {
	d.packets = packets[:0]
	for i := range packets {
		if _, err := d.to.Write(packets[i][:]); err != nil {
			return err
		}
	}
	return nil
}

// frame takes a nil packet for one that was damaged.
func (d *downlink) frame(frame int, p *hsl.Packet) error {
	var analysed []psd.Event
	if d.feed != nil {
		analysed = d.feed.Take(frame)
	}
	cycle := d.Cycle(telemetry.OBT(frame)*telemetry.Frame, p, analysed)
	if p != nil {
		d.Accumulate(&d.spectra, p)
	}
	return d.write(d.encoder.Cycle(d.packets, cycle))
}

func (d *downlink) second(index int, blocks []lsl.Block) error {
	d.spectra.End = telemetry.OBT(index+1) * telemetry.Second
	return d.write(d.encoder.Second(d.packets, d.spectra.End-telemetry.Second, blocks))
}

func (d *downlink) close() error {
	return d.write(d.encoder.Spectra(d.encoder.Flush(d.packets), d.spectra.End, &d.spectra))
}
