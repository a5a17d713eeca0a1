// Package releaseguard holds only tests. They hold this checkout's egse against a released one,
// which EGSE_RELEASE names. The script .ci/guard-releases builds each release and runs them.
package releaseguard
