package iasw

import (
	"encoding/binary"
	"io"

	"example.com/egse/egse/telemetry"
)

const (
	defaultShare = 46
	// Packets in each 8 s whose layouts are not published. They take their share, but are not written.
	technicalPackets, diagnosticPackets = 3, 4
	// The sizes of the buffers, in packets, are assumed.
	housekeepingBuffer, photonBuffer = 10, 384
)

// The queues, the most urgent first.
const (
	housekeepingQueue = iota
	photonQueue
	spectraQueue
	queues
)

// downlink keeps the telemetry within its budget.
type downlink struct {
	encoder     *telemetry.Encoder
	waiting     [queues][]telemetry.Packet
	share, left int
	unwritten   int
	discarded   int // Housekeeping packets.
}

func (d *downlink) backlog() (packets int) {
	for _, q := range d.waiting {
		packets += len(q)
	}
	return packets
}

func (d *downlink) renew(diagnostic bool) {
	if d.left, d.unwritten = d.share, technicalPackets; diagnostic {
		d.unwritten += diagnosticPackets
	}
}

// queue is false when there is no room: new science is discarded, a whole cycle at a time.
func (d *downlink) queue(c *telemetry.Cycle) bool {
	if len(d.waiting[photonQueue])+c.Size()/telemetry.DataSize >= photonBuffer {
		return false
	}
	d.waiting[photonQueue] = d.encoder.Cycle(d.waiting[photonQueue], c)
	return true
}

// sort queues photon and housekeeping packets. Of housekeeping, it is the old that is discarded.
func (d *downlink) sort(packets []telemetry.Packet) {
	for i := range packets {
		q := photonQueue
		if telemetry.APID(binary.BigEndian.Uint16(packets[i][:])%(1<<11)).Content() == "housekeeping" {
			q = housekeepingQueue
		}
		d.waiting[q] = append(d.waiting[q], packets[i])
	}
	excess := max(len(d.waiting[housekeepingQueue])-housekeepingBuffer, 0)
	d.waiting[housekeepingQueue], d.discarded = d.waiting[housekeepingQueue][excess:], d.discarded+excess
}

// post sends one frame's packets: one, two or three, by the share.
func (d *downlink) post(w io.Writer) error {
	for range min(d.share/majorCycle+1, 3) {
		if d.left > 0 && d.unwritten > 0 {
			d.left, d.unwritten = d.left-1, d.unwritten-1
			continue
		}
		q := 0
		for q < queues && len(d.waiting[q]) == 0 {
			q++
		}
		if d.left == 0 || q == queues {
			break
		}
		packet := &d.waiting[q][0]
		d.left, d.waiting[q] = d.left-1, d.waiting[q][1:]
		if w == nil {
			continue
		}
		if _, err := w.Write(packet[:]); err != nil {
			return err
		}
	}
	return nil
}
