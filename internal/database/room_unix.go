//go:build unix

package database

import "golang.org/x/sys/unix"

func diskSpace(dir string) (free, total uint64, err error) {
	var disk unix.Statfs_t
	err = unix.Statfs(dir, &disk)
	return uint64(disk.Bavail) * uint64(disk.Bsize), disk.Blocks * uint64(disk.Bsize), err //nolint:unconvert // The types differ between systems.
}
