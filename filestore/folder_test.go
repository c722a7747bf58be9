package filestore_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/satchel/satchel/filestore"
)

var crm = filestore.Scope{Space: filestore.DefaultLibrary, Rights: filestore.WriteAll, Actor: "key", Integration: "crm"}

func shareFolder(a *filestore.FolderAttributes) {
	a.Metadata = map[string]json.RawMessage{filestore.AudienceTag: json.RawMessage(`"everyone"`)}
}

func TestAFolderSharesItsFilesAndTakesThemWithIt(t *testing.T) {
	onEachDatabase(t, filestore.Limits{}, func(f fixture) {
		folder, err := f.CreateFolder(f.Context(), admin, filestore.FolderAttributes{Name: "hr"})
		f.must(err)
		_, err = f.CreateFolder(f.Context(), admin, filestore.FolderAttributes{Name: "hr"})
		f.wantError(err, filestore.ErrExists)
		f.put(admin, filestore.Upload{Name: "inside", Folder: folder.ID}, "a")
		f.put(admin, filestore.Upload{Name: "outside"}, "b")
		f.wantNames(ann, filestore.Filter{})

		_, err = f.UpdateFolder(f.Context(), admin, folder.ID, shareFolder)
		f.must(err)
		f.wantNames(ann, filestore.Filter{}, "inside")

		f.must(f.DeleteFolder(f.Context(), admin, folder.ID))
		f.wantNames(admin, filestore.Filter{}, "outside")
		f.wantBlobs(1)
	})
}

func TestAnIntegrationReachesNobodyThroughAFolderOrACopy(t *testing.T) {
	onEachDatabase(t, filestore.Limits{}, func(f fixture) {
		folder, err := f.CreateFolder(f.Context(), crm, filestore.FolderAttributes{Name: "leads"})
		f.must(err)
		_, err = f.UpdateFolder(f.Context(), crm, folder.ID, shareFolder)
		f.wantError(err, filestore.ErrForbidden)
		own := f.put(crm, filestore.Upload{Name: "own", Folder: folder.ID}, "a").File
		f.put(admin, filestore.Upload{Name: "other", Folder: folder.ID}, "b")
		f.wantError(f.DeleteFolder(f.Context(), crm, folder.ID), filestore.ErrForbidden)

		_, err = f.UpdateFolder(f.Context(), admin, folder.ID, shareFolder)
		f.must(err)
		_, err = f.Put(f.Context(), crm, filestore.Upload{Name: "own", Folder: folder.ID}, strings.NewReader("c"))
		f.wantError(err, filestore.ErrForbidden)
		f.wantError(f.Detach(f.Context(), crm, own.ID, nil), filestore.ErrForbidden)

		open := filestore.Attributes{Tags: shared.Tags, ForIntegrations: true}
		original := f.put(admin, filestore.Upload{Name: "policy", Attributes: open}, "d").File
		duplicate, err := f.Copy(f.Context(), crm, original.ID, filestore.Destination{Name: "copy"})
		f.must(err)
		f.wantNames(ann, filestore.Filter{}, "other", "own", "policy")
		f.must(f.Delete(f.Context(), admin, original.ID))
		if f.wantBlobs(3); f.read(crm, duplicate.ID) != "d" {
			f.Error("the copy lost its bytes with the original")
		}
	})
}
