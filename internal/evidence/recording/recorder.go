package recording

import (
	"bytes"
	"compress/zlib"
	"context"
	"encoding/binary"
	"io"
	"sync"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// File is where a recording goes.
type File interface {
	io.Writer
	Sync() error
}

// syncPeriod bounds what a power cut can lose.
const syncPeriod = 250 * time.Millisecond

// Recorder is a box that records another.
type Recorder struct {
	hw.Box
	file    File
	failed  func(error)
	began   time.Time
	encoder requestEncoder
	packet  bytes.Buffer
	deflate *zlib.Writer
	frame   hw.Frame
	stop    func()

	mu     sync.Mutex
	writer *pcapgo.NgWriter
	err    error
}

// Record starts a recording, whose comment says what it is of. If a write fails it calls failed, once,
// and from then on only passes the traffic through, so that the unit can still be made safe.
func Record(box hw.Box, file File, began time.Time, comment string, failed func(error)) (*Recorder, error) {
	r := &Recorder{Box: box, file: file, began: began, failed: failed}
	r.deflate, _ = zlib.NewWriterLevel(nil, zlib.BestSpeed) // The level is valid.
	var err error
	r.writer, err = pcapgo.NewNgWriterInterface(file,
		pcapgo.NgInterface{Name: "DFEE links", LinkType: linkType, SnapLength: snapLength, TimestampResolution: 9},
		pcapgo.NgWriterOptions{SectionInfo: pcapgo.NgSectionInfo{Application: "egse", Comment: comment}})
	if err == nil {
		err = r.writer.Flush()
	}
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	var syncing sync.WaitGroup
	r.stop = func() { cancel(); syncing.Wait() }
	syncing.Go(func() {
		for ticks := time.Tick(syncPeriod); ctx.Err() == nil; {
			select {
			case <-ticks:
				_ = r.Sync() // It has told of its failure.
			case <-ctx.Done():
			}
		}
	})
	return r, nil
}

// attempt does one thing to the file, unless an earlier one has failed.
func (r *Recorder) attempt(do func() error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.err == nil {
		if r.err = do(); r.err != nil {
			r.failed(r.err)
		}
	}
	return r.err
}

// Sync puts all that has been recorded on the disk. It may be called beside the box's methods.
func (r *Recorder) Sync() error {
	if err := r.attempt(func() error { return r.writer.Flush() }); err != nil {
		return err
	}
	err := r.file.Sync() // Outside the lock: a slow disk must not hold up the box.
	return r.attempt(func() error { return err })
}

// Finish ends the recording. It leaves the box and the file open.
func (r *Recorder) Finish() error {
	r.stop()
	return r.Sync()
}

func (r *Recorder) write(kind byte, payload []byte) error {
	r.packet.Reset()
	r.packet.Write(binary.BigEndian.AppendUint32([]byte{version, kind}, uint32(r.frame)))
	if kind == pulsesType {
		r.packet.Write(payload[:8])
		r.deflate.Reset(&r.packet)
		_, _ = r.deflate.Write(payload[8:]) // Writing to memory cannot fail.
		r.deflate.Close()
	} else {
		r.packet.Write(payload)
	}
	info := gopacket.CaptureInfo{Timestamp: r.began.Add(time.Duration(r.frame) * lsl.FramePeriod), CaptureLength: r.packet.Len(), Length: r.packet.Len()}
	_ = r.attempt(func() error { return r.writer.WritePacket(info, r.packet.Bytes()) })
	return nil
}

// Send implements [hw.Box].
func (r *Recorder) Send(request hw.Request) error {
	_ = r.encoder.each(request, r.write)
	err := r.Box.Send(request)
	if err != nil {
		_ = r.write(refusedType, []byte(err.Error()))
	}
	return err
}

// Next implements [hw.Box].
func (r *Recorder) Next(ctx context.Context) (hw.Report, error) {
	report, err := r.Box.Next(ctx)
	if err != nil {
		_ = r.write(errorType, []byte(err.Error()))
		return nil, err
	}
	switch got := report.(type) {
	case hw.Tick:
		r.frame = got.Frame
	case hw.Reply:
		got.Latency = got.Latency.Truncate(time.Microsecond) // The procedures must see what a replay will.
		report = got
	}
	return report, r.write(encodeReport(report))
}
