package filestore

import (
	"context"
	"fmt"
	"time"
)

// Await waits for the indexing of the bytes that Put stored, given its result's file ID and SHA256,
// and returns the file that has them. That is another file if a replacement failed and was kept beside
// the original. After the time given it returns the file still Indexing. Bytes that are gone give ErrNotFound.
func (s *Store) Await(ctx context.Context, scope Scope, id, sha256 string, patience time.Duration) (file File, err error) {
	due := time.Now().Add(patience)
	err = s.Until(ctx, func() (bool, error) {
		file, err = s.Get(ctx, scope, id)
		return file.Status != Indexing || time.Now().After(due), err
	})
	if err != nil || file.Status == Indexing || file.SHA256 == sha256 {
		return file, err
	}
	beside, err := s.List(ctx, scope, Listing{Filter: Filter{SHA256: sha256, Status: Failed}, Descending: true, Limit: 1})
	if err != nil {
		return File{}, err
	}
	if len(beside) == 0 {
		return File{}, fmt.Errorf("file %w", ErrNotFound)
	}
	return beside[0], nil
}
