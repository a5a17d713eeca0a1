package bench

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// Login is the name of the person who runs this program.
func Login() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return "unknown"
}

// lock keeps other runs off a device. The system lifts it when the process ends, however that is.
// A port's exclusive mode would not do: it does not stop root.
func lock(device string) (unlock func(), err error) {
	folder := "/tmp" // Not TMPDIR, which differs from user to user.
	if runtime.GOOS == "windows" {
		folder = os.TempDir()
	}
	path := filepath.Join(folder, fmt.Sprintf("egse-%.8x", sha256.Sum256([]byte(device))))
	if err := errors.Join(shareFile(path+".lock"), shareFile(path+".holder")); err != nil {
		return nil, fmt.Errorf("the bench lock cannot be taken: %w", err)
	}
	held := flock.New(path+".lock", flock.SetFlag(os.O_RDONLY))
	if locked, err := held.TryLock(); err != nil {
		return nil, fmt.Errorf("the bench lock cannot be taken: %w", err)
	} else if !locked {
		holder, _ := os.ReadFile(path + ".holder") // Without it, the lock still stands.
		return nil, fmt.Errorf("%s is in use by %s; wait for that run, or stop it",
			device, strings.Trim(strconv.Quote(string(holder)), `"`))
	}
	if f, err := os.OpenFile(path+".holder", os.O_WRONLY|os.O_TRUNC, 0); err == nil {
		fmt.Fprintf(f, "%s (process %d, since %s: %s)",
			Login(), os.Getpid(), time.Now().Format(time.DateTime), strings.Join(os.Args, " "))
		f.Close()
	}
	return func() { held.Close() }, nil
}

// shareFile makes sure that a plain file exists which every user can use.
func shareFile(path string) error {
	if f, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o666); err == nil {
		_ = f.Chmod(0o666) // The umask took some away. Windows cannot do this, and need not.
		return f.Close()
	}
	info, err := os.Lstat(path)
	if err == nil && !info.Mode().IsRegular() {
		err = fmt.Errorf("%s is not a plain file", path)
	}
	return err
}
