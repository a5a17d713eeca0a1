package iasw

import (
	"fmt"
	"slices"

	"example.com/egse/lsl"
)

// patchArea is how many patches can be recorded.
const patchArea = 512

// Maintenance starts or stops the DFEE's maintenance, during which it is not polled.
type Maintenance struct{ On bool }

func (Maintenance) rule() rule                    { return rule{states: commanded} }
func (tc Maintenance) execute(e *execution) error { return linked(e.maintenance(tc.On)) }

// Patch loads 1 to [lsl.MaxMemory] bytes. With Record, it is also kept for [SendAllPatches] and for reconfigurations.
type Patch struct {
	Address lsl.Address
	Data    []byte
	Record  bool
}

func (Patch) rule() rule { return toTheUnit }

func checkSize(data []byte) error {
	if len(data) < 1 || len(data) > lsl.MaxMemory {
		return fmt.Errorf("%d bytes were given; it must be 1 to %d", len(data), lsl.MaxMemory)
	}
	return nil
}

func (tc Patch) execute(e *execution) error {
	load := lsl.Command{Action: lsl.Load, Address: tc.Address, Data: slices.Clone(tc.Data)}
	if err := checkSize(tc.Data); err != nil {
		return err
	} else if !e.sent(load) {
		return errLink
	}
	if tc.Record && len(e.patches) == patchArea {
		e.tell(PatchAreaFull, 0, e.sequence, 0)
	} else if tc.Record {
		e.patches = append(e.patches, load)
	}
	return nil
}

// ResetPatches forgets the recorded patches.
type ResetPatches struct{}

func (ResetPatches) rule() rule { return rule{states: commanded} }

func (ResetPatches) execute(e *execution) error { //nolint:unparam // It is the interface's.
	e.patches = nil
	return nil
}

// SendAllPatches loads the recorded patches, in a maintenance of its own.
type SendAllPatches struct{}

func (SendAllPatches) rule() rule                 { return inConf }
func (SendAllPatches) execute(e *execution) error { return linked(e.sendPatches()) }

// Dump fills Into, of 1 to [lsl.MaxMemory] bytes, from the DFEE's memory.
type Dump struct {
	Address lsl.Address
	Into    []byte
}

func (Dump) rule() rule { return toTheUnit }

func (tc Dump) execute(e *execution) error {
	if err := checkSize(tc.Into); err != nil {
		return err
	}
	reply, ok := e.send(lsl.Command{Action: lsl.Dump, Address: tc.Address, Count: uint8(len(tc.Into))})
	if ok {
		copy(tc.Into, reply.Bytes[2:])
	}
	return linked(ok)
}
