// Package atomicfile writes files that are never seen half written.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
)

// Write puts data in the named file, or in the file that it links to. It writes a
// new file beside that one and renames it, so after an error or a crash the old
// content is whole. It then syncs the folder, so that the new name outlasts a power
// cut. An existing file keeps its permissions.
func Write(name string, data []byte) error {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	old, err := os.Stat(name)
	if err == nil && !old.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not a regular file", name)
	}

	const randomLetters = 12 // 60 bits, so that two writers never choose the same name
	temporary := filepath.Join(filepath.Dir(name), ".crudevol-"+rand.Text()[:randomLetters])
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		// Unwrap drops the temporary name, which would mean nothing to the user.
		return fmt.Errorf("cannot write %s: %w", name, errors.Unwrap(err))
	}
	if err := fillAndRename(f, data, old, name); err != nil {
		removeErr := os.Remove(temporary)
		return fmt.Errorf("cannot write %s: %w", name, errors.Join(err, removeErr))
	}
	if err := syncFolder(filepath.Dir(name)); err != nil {
		return fmt.Errorf("%s is written, but may not outlast a power cut: %w", name, err)
	}
	return nil
}

// syncFolder writes a folder's entries through to the disk. It is no error if that cannot be
// asked for: on Windows, on some network file systems, and in a folder that may not be read.
func syncFolder(name string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(name)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, os.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// fillAndRename fills and closes the temporary file f, and gives it its final name.
func fillAndRename(f *os.File, data []byte, old os.FileInfo, name string) error {
	fillErr := fill(f, data, old)
	closeErr := f.Close()
	if err := errors.Join(fillErr, closeErr); err != nil {
		return err
	}
	return os.Rename(f.Name(), name)
}

// fill gives f the permissions of the old file, if there is one, and writes data through to the disk.
func fill(f *os.File, data []byte, old os.FileInfo) error {
	if old != nil {
		if err := f.Chmod(old.Mode().Perm()); err != nil {
			return err
		}
	}
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Sync()
}
