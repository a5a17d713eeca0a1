package nightly

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"example.com/egse/internal/evidence"
	"example.com/egse/internal/evidence/profiletext"
	"example.com/egse/lsl"
	"example.com/egse/suites"
)

// The profiles of a trial's folder: as guessed, with the commands confirmed as by a user who has the interface
// specification, and as commissioned from that.
const (
	guessedProfile      = "profile.toml"
	commandsProfile     = "commands.toml"
	commissionedProfile = "commissioned.toml"
)

// writeProfiles leaves the first two in a folder.
func writeProfiles(dir string, guessed lsl.Profile) error {
	commands := guessed
	for _, confirmed := range []*bool{
		&commands.Mode.Confirmed, &commands.Refusal.Confirmed, &commands.Restart.Confirmed,
		&commands.Maintenance.Confirmed, &commands.Load.Confirmed, &commands.Dump.Confirmed,
	} {
		*confirmed = true
	}
	commands.Load.ScratchAddress = guessed.ForEmulator().Load.ScratchAddress
	if err := writeProfile(dir, guessedProfile, &guessed); err != nil {
		return err
	}
	return writeProfile(dir, commandsProfile, &commands)
}

func writeProfile(dir, name string, p *lsl.Profile) error {
	return os.WriteFile(filepath.Join(dir, name), []byte(profiletext.Of(p, nil)), 0o666)
}

// commission leaves the third profile beside a sound unit's bench file. It must pass every spec.
func (r Runner) commission(ctx context.Context, job Job, bench string, names ...string) error {
	record, err := r.trial(ctx, job, append(names, "--commission", "--bench", bench)...)
	if err != nil {
		return err
	}
	if record.Verdict != evidence.Passed {
		return fmt.Errorf("the commissioning is %s: %s", record.Verdict, firstTrouble(record, record.Verdict == evidence.Failed))
	}
	return writeProfile(filepath.Dir(bench), commissionedProfile, record.CommissionedProfile())
}

// faultBenches are the paths of the bench files on which broken units are tried, under the rules for hardware.
type faultBenches struct{ dir, unconfirmed, commissioned string }

func (b faultBenches) remove() {
	if b.dir != "" {
		os.RemoveAll(b.dir)
	}
}

// prepareBenches commissions the sound emulator, with each suite that the jobs' faults need.
func (r Runner) prepareBenches(ctx context.Context, jobs []Job) (b faultBenches, err error) {
	first := slices.IndexFunc(jobs, func(j Job) bool { return j.Fault != "" })
	if first < 0 {
		return b, nil
	}
	if b.dir, err = os.MkdirTemp("", "egse-bench-"); err != nil {
		return b, err
	}
	defer func() {
		if err != nil {
			b.remove()
		}
	}()
	var reference string
	for path, profile := range map[*string]string{&b.unconfirmed: guessedProfile, &reference: commandsProfile, &b.commissioned: commissionedProfile} {
		*path = filepath.Join(b.dir, "bench-"+profile)
		if err := os.WriteFile(*path, fmt.Appendf(nil, "profile = %q\n[emulator]\nas_hardware = true\n", profile), 0o666); err != nil {
			return b, err
		}
	}
	if err := writeProfiles(b.dir, *lsl.DefaultProfile()); err != nil {
		return b, err
	}
	var names []string
	for _, s := range suites.All() {
		if !s.OnlyWhenNamed || slices.ContainsFunc(jobs, func(j Job) bool { return j.FaultKind().Suite == s.Name }) {
			names = append(names, s.Name)
		}
	}
	return b, r.commission(ctx, jobs[first], reference, names...)
}
