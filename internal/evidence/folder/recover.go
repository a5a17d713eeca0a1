package folder

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/recording"
	"example.com/egse/lsl"
)

// entry is a line of the journal. The first holds the record as planned; each other holds a spec and what is new since the last.
type entry struct {
	Record         *evidence.Record         `json:"record,omitempty"`
	Index          int                      `json:"index"`
	Spec           *evidence.Spec           `json:"spec,omitempty"`
	At             time.Time                `json:"at,omitzero"`
	Anomalies      []evidence.Anomaly       `json:"anomalies,omitempty"`
	Configurations []evidence.Configuration `json:"configurations,omitempty"`
}

// ErrSealed is a folder that needs no recovery.
var ErrSealed = errors.New("it is sealed already, and there is nothing to recover")

const cutOff = "the run was cut off, as by a kill or a power cut, and was recovered from its journal"

// Recover seals the folder of a run that never finished. The record is always marked incomplete.
func Recover(ctx context.Context, dir, key string) (*evidence.Record, error) {
	if !unsealed(dir) {
		if _, err := ReadRecord(dir); err != nil {
			return nil, err
		}
		return nil, ErrSealed
	}
	lock, err := hold(dir)
	if err != nil {
		return nil, err
	}
	defer lock.Close()
	r, err := readJournal(filepath.Join(dir, journalFile))
	if err != nil {
		return nil, err
	}
	last, err := trim(dir)
	if err != nil {
		return nil, err
	}
	r.Verdict, r.Reason, r.Safe, r.Frames = evidence.Incomplete, cutOff, false, max(r.Frames, last)
	for _, s := range r.Specs {
		if s.Outcome == evidence.Running {
			s.End(evidence.Aborted, "the run was cut off during it", r.Frames)
		}
	}
	r.Anomalies = append(r.Anomalies, evidence.Anomaly{Frame: r.Frames, Text: cutOff})
	return r, seal(ctx, dir, r, key, lock)
}

func readJournal(path string) (*evidence.Record, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	// This stands if the run was cut off before its first line was whole.
	r := &evidence.Record{Format: evidence.Format, Partial: true, Setup: evidence.Setup{Profile: lsl.DefaultProfile(), BaseConfig: evidence.SettingsOf(lsl.DefaultConfig())}}
	lines := bufio.NewScanner(f)
	lines.Buffer(nil, maxRecord)
	for number := 1; lines.Scan(); number++ {
		var e entry
		err := json.Unmarshal(lines.Bytes(), &e)
		switch {
		case err != nil && !lines.Scan():
			return r, r.Validate() // Only the last line can be torn.
		case err == nil && number == 1 && e.Record != nil:
			r, err = e.Record, e.Record.Validate()
			r.Ended = r.Started
		case err == nil && e.Spec != nil && e.Index >= 0 && e.Index < len(r.Specs):
			r.Specs[e.Index], r.Ended, r.Frames = e.Spec, e.At, max(r.Frames, e.Spec.Frames.Last)
			r.Anomalies, r.Configurations = append(r.Anomalies, e.Anomalies...), append(r.Configurations, e.Configurations...)
		default:
			err = cmp.Or(err, errors.New("it is no journal entry"))
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w; nothing was changed", path, number, err)
		}
	}
	return r, cmp.Or(lines.Err(), r.Validate())
}

// trim cuts a torn block off the end of the recording, and gives its last frame.
func trim(dir string) (hw.Frame, error) {
	os.Remove(filepath.Join(dir, reserveFile))
	f, err := os.OpenFile(filepath.Join(dir, LinksFile), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	size, last, err := recording.Whole(f)
	if err != nil {
		return 0, err
	}
	return last, cmp.Or(f.Truncate(size), f.Sync())
}
