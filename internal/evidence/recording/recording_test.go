package recording

import (
	"bytes"
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/hw/emulator"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func TestAnyTransferComesBackWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		data := bytes.Repeat([]byte{0xFF, byte(0xFF - random.IntN(2))}, 200)[:random.IntN(400)]
		for range random.IntN(4) * min(len(data), 1) {
			data[random.IntN(len(data))] = 0
		}
		report, err := decodeReport(entry{kind: transferType, payload: encodeTransfer(hw.Packet{Frame: 7, Bytes: data})}, new([]byte))
		if packet, _ := report.(hw.Packet); err != nil || packet.Frame != 7 || !bytes.Equal(packet.Bytes, data) {
			t.Fatalf("% X came back as %v, %v", data, report, err)
		}
	}
}

type memory struct{ bytes.Buffer }

func (*memory) Sync() error { return nil }

func work(box hw.Box) error {
	var script stimulus.Script
	script.Add(time.Millisecond, stimulus.Tag(1, 2))
	dpe, ctx := egse.New(box, lsl.DefaultProfile()), context.Background()
	if err := dpe.Start(ctx, false); err != nil {
		return err
	}
	return dpe.Acquire(ctx, egse.Plan{Config: lsl.DefaultConfig(), Seconds: 1, Stimulus: script.Play([stimulus.Lines]time.Duration{})})
}

func FuzzPlayer(f *testing.F) {
	box, _ := emulator.New(emulator.Options{Powered: true})
	var file memory
	recorder, _ := Record(box, &file, time.Now(), "", func(err error) { f.Error(err) })
	if work(recorder) != nil || recorder.Finish() != nil {
		f.Fatal("no sample")
	}
	if player := Play(bytes.NewReader(file.Bytes()), box.Info()); work(player) != nil || player.Close() != nil {
		f.Fatal(player.Difference())
	}
	f.Add(file.Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		_ = work(Play(bytes.NewReader(data), box.Info()))
		if size, _, err := Whole(bytes.NewReader(data)); err != nil || size > int64(len(data)) {
			t.Fatal(size, err)
		}
	})
}
