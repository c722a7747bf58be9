package filestore

import (
	"cmp"
	"context"
)

// Destination is where a copy goes, within the space of the original.
type Destination struct {
	Name   string
	Folder string // a folder's ID, or empty
	// Overwrite lets the copy replace the content of a file that has the name. Without it that gives ErrExists.
	Overwrite bool
}

// Copy makes a file with the attributes of another. The two share their bytes and their index, so it takes no room.
// The copy of a file that is tagged for everyone loses that tag if the caller may not share.
func (s *Store) Copy(ctx context.Context, scope Scope, id string, to Destination) (file File, err error) {
	if err := cmp.Or(scope.checkAdd(), CheckName(to.Name)); err != nil {
		return File{}, err
	}
	err = s.change(ctx, scope.Space, func(c *change) error {
		original, err := findFile(ctx, c.tx, scope.visible().and(`f.id = ? AND f.space = ?`, id, scope.Space))
		if err != nil {
			return err
		}
		if original.Content == 0 {
			return errNoContent
		}
		upload := Upload{Name: to.Name, Folder: to.Folder, Attributes: original.Attributes, Duplicate: Refuse}
		if to.Overwrite {
			upload.Duplicate = ReplaceNow
		}
		if scope.checkShare() != nil {
			delete(upload.Tags, AudienceTag)
		}
		if file, _, err = c.place(ctx, scope, upload); err != nil {
			return err
		}
		file, _, err = c.fill(ctx, scope, upload, file, original.Content)
		return err
	})
	return file, err
}
