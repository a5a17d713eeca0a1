package folder

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// namespace is the one that OpenSSH suggests for files.
const namespace = "file"

// errRefused is ssh-keygen's no, as against its absence.
var errRefused = errors.New("ssh-keygen")

// errStranger is a sound signature by a key that is not allowed.
var errStranger = errors.New("the signer is not allowed")

// keygen leaves signatures to OpenSSH, so that passphrases, agents, hardware keys and allowed signers work as they do there.
func keygen(ctx context.Context, message []byte, args ...string) ([]byte, error) {
	c := exec.CommandContext(ctx, "ssh-keygen", append([]string{"-Y"}, args...)...)
	var complaint bytes.Buffer
	c.Stdin, c.Stderr = bytes.NewReader(message), &complaint
	out, err := c.Output()
	if _, ran := errors.AsType[*exec.ExitError](err); ran {
		return nil, fmt.Errorf("%w: %s", errRefused, strings.Join(strings.Fields(complaint.String()), " "))
	} else if err != nil {
		return nil, fmt.Errorf("signatures need OpenSSH's ssh-keygen: %w", err)
	}
	return out, nil
}

// CheckKey signs a trial message, so that a bad key is found before a run and not after it.
func CheckKey(ctx context.Context, key string) error {
	if _, err := keygen(ctx, []byte("egse trial\n"), "sign", "-f", key, "-n", namespace); err != nil {
		return fmt.Errorf("%s cannot sign: %w", key, err)
	}
	return nil
}

func sign(ctx context.Context, key, from, to string) error {
	sums, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	signature, err := keygen(context.WithoutCancel(ctx), sums, "sign", "-f", key, "-n", namespace)
	if err != nil {
		return fmt.Errorf("the folder is sealed, but NOT SIGNED: %w", err)
	}
	return writeFile(to, func(w io.Writer) error {
		_, err := w.Write(signature)
		return err
	})
}

// canonical tells whether a signature is exactly as ssh-keygen writes one. That program passes over some damage, which we must not.
func canonical(signature []byte) bool {
	const begin, end, magic = "-----BEGIN SSH SIGNATURE-----\n", "-----END SSH SIGNATURE-----\n", "SSHSIG\x00\x00\x00\x01"
	text := strings.ReplaceAll(string(signature), "\r\n", "\n")
	blob, err := base64.StdEncoding.DecodeString(strings.TrimSuffix(strings.TrimPrefix(text, begin), end))
	again := begin
	for line := range slices.Chunk(base64.StdEncoding.AppendEncode(nil, blob), 70) {
		again += string(line) + "\n"
	}
	return err == nil && again+end == text && bytes.HasPrefix(blob, []byte(magic))
}

// signerOf checks the signature of the sums. With no list of allowed signers, it checks only that the two belong together.
func signerOf(ctx context.Context, sums []byte, signaturePath, allowed string) (string, error) {
	out, err := keygen(ctx, sums, "check-novalidate", "-n", namespace, "-s", signaturePath)
	_, key, _ := strings.Cut(strings.TrimSpace(string(out)), " with ")
	if err != nil || allowed == "" {
		return key, err
	}
	principals, err := keygen(ctx, nil, "find-principals", "-f", allowed, "-s", signaturePath)
	if err != nil && strings.Contains(err.Error(), allowed+":") { // It names a line only if it cannot read it.
		return "", fmt.Errorf("%s. A line of allowed signers is a name and then a public key", err.Error())
	}
	for principal := range strings.Lines(string(principals)) {
		if _, err := keygen(ctx, sums, "verify", "-f", allowed, "-I", strings.TrimSpace(principal), "-n", namespace, "-s", signaturePath); err == nil {
			return strings.TrimSpace(principal), nil
		}
	}
	return key, errStranger
}
