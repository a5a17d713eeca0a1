package folder

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"example.com/egse/hw"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/recording"
)

// reserveSize is held back from the start, so that a run which fills the disk can still be written up.
const reserveSize = 8 << 20

// Writer keeps a run's evidence as it happens. It is a campaign's listener, and the box for the campaign to use.
type Writer struct {
	*recording.Recorder
	Dir string

	journal, links            *os.File
	lock                      *flock.Flock
	anomalies, configurations int // Already in the journal.
}

// Create starts the evidence in dir, or in a new dated folder if dir is empty. It calls failed if a write of the recording fails.
func Create(dir string, r *evidence.Record, box hw.Box, failed func(error)) (w *Writer, err error) {
	w, r.Program = &Writer{Dir: dir}, evidence.ThisProgram()
	if dir == "" {
		w.Dir, err = makeDated(time.Now())
	} else {
		err = cmp.Or(CheckFree(dir), os.MkdirAll(dir, 0o777))
	}
	if err != nil {
		return nil, err
	}
	// Of two runs that were given one folder, only one can make this file.
	if w.journal, err = os.OpenFile(w.path(journalFile), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, err
	}
	if err := w.begin(r, box, failed); err != nil {
		_ = w.close() // The first error is the one to tell.
		if w.lock != nil {
			w.lock.Close()
		}
		for _, name := range []string{reserveFile, lockFile, LinksFile, journalFile} {
			os.Remove(w.path(name))
		}
		return nil, explainWrite(err)
	}
	return w, nil
}

func (w *Writer) begin(r *evidence.Record, box hw.Box, failed func(error)) (err error) {
	if w.lock, err = hold(w.Dir); err != nil {
		return err
	}
	if w.links, err = os.Create(w.path(LinksFile)); err != nil {
		return err
	}
	if w.Recorder, err = recording.Record(box, w.links, r.Started, caption(r), func(err error) { failed(explainWrite(err)) }); err != nil {
		return err
	}
	if err := w.note(entry{Record: r}); err != nil {
		return err
	}
	defer syncFolder(w.Dir)
	// The bytes are random so that a compressing file system holds real space.
	return writeFile(w.path(reserveFile), func(out io.Writer) error {
		_, err := io.CopyN(out, rand.Reader, reserveSize)
		return err
	})
}

// hold keeps egse recover away from a run that is still going.
func hold(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, lockFile))
	if locked, err := lock.TryLock(); err != nil || !locked {
		return nil, cmp.Or(err, fmt.Errorf("the run in %s is still going", dir))
	}
	return lock, nil
}

func caption(r *evidence.Record) string {
	text := fmt.Sprintf("DFEE %.200q on %.200q.", r.Unit, r.Bench.Address)
	if r.Emulated {
		text += " EMULATOR RUN."
	}
	if r.Bench.Combined.Rehearsal {
		text += " REHEARSAL ON THE EMULATOR, under the rules for hardware."
	}
	if r.Commissioning {
		text += " COMMISSIONING, not an acceptance."
	}
	return text
}

func (w *Writer) path(name string) string { return filepath.Join(w.Dir, name) }

func (w *Writer) note(e entry) error {
	line, err := json.Marshal(e)
	if err == nil {
		_, err = w.journal.Write(append(line, '\n'))
	}
	return cmp.Or(err, w.journal.Sync())
}

// RunBegan has nothing to add to what Create wrote.
func (w *Writer) RunBegan(*evidence.Record) error { return nil }

// SpecChanged journals a spec as it stands.
func (w *Writer) SpecChanged(r *evidence.Record, s *evidence.Spec) error {
	e := entry{Index: slices.Index(r.Specs, s), Spec: s, At: time.Now().UTC(), Anomalies: r.Anomalies[w.anomalies:], Configurations: r.Configurations[w.configurations:]}
	w.anomalies, w.configurations = len(r.Anomalies), len(r.Configurations)
	if err := w.note(e); err != nil {
		return explainWrite(err)
	}
	return nil
}

// SpecEnded journals a spec, once the traffic that it rests on is on the disk.
func (w *Writer) SpecEnded(r *evidence.Record, s *evidence.Spec) error {
	if err := w.Sync(); err != nil {
		return explainWrite(err)
	}
	return w.SpecChanged(r, s)
}

func (w *Writer) close() (err error) {
	if w.Recorder != nil {
		err = w.Finish()
	}
	w.links.Close()
	w.journal.Close()
	return err
}

// Seal writes the record and its views, seals the folder, and signs it if there is a key.
func (w *Writer) Seal(ctx context.Context, r *evidence.Record, key string) error {
	if err := w.close(); err != nil {
		if r.Verdict != evidence.Aborted && r.Verdict != evidence.BenchFault {
			r.Verdict, r.Reason = evidence.Aborted, explainWrite(err).Error()
		}
		if _, err := trim(w.Dir); err != nil {
			return err
		}
	}
	return seal(ctx, w.Dir, r, key, w.lock)
}
