package botpress

import (
	"encoding/json"

	"github.com/satchel/satchel/adapters/internal/api"
	"github.com/satchel/satchel/filestore"
)

// fileBrief is as much of a file as a search hit has.
type fileBrief struct {
	ID          string                     `json:"id"`
	Key         string                     `json:"key"`
	ContentType string                     `json:"contentType"`
	Tags        map[string]string          `json:"tags"`
	Metadata    map[string]json.RawMessage `json:"metadata"`
	CreatedAt   string                     `json:"createdAt"`
	UpdatedAt   string                     `json:"updatedAt"`
}

type file struct {
	fileBrief
	BotID              string   `json:"botId"`
	URL                string   `json:"url"`
	UploadURL          string   `json:"uploadUrl,omitempty"`
	Size               *int64   `json:"size"`
	AccessPolicies     policies `json:"accessPolicies"`
	Index              bool     `json:"index"`
	Status             string   `json:"status"`
	FailedStatusReason string   `json:"failedStatusReason,omitempty"`
	IndexingStack      string   `json:"indexingStack,omitempty"`
	ExpiresAt          string   `json:"expiresAt,omitempty"`
	Owner              owner    `json:"owner"`
}

type owner struct {
	Type string `json:"type"`
	ID   string `json:"id"`
	Name string `json:"name,omitempty"`
}

type fileResult struct {
	File file `json:"file"`
}

var statuses = map[filestore.Status]string{
	filestore.Uploading:    "upload_pending",
	filestore.UploadFailed: "upload_failed",
	filestore.Stored:       "upload_completed",
	filestore.Indexing:     "indexing_pending",
	filestore.Ready:        "indexing_completed",
	filestore.Failed:       "indexing_failed",
}

func briefOf(f filestore.File) fileBrief {
	return fileBrief{f.ID, keyOf(f), f.MediaType, f.Tags, f.Metadata, api.Time(f.CreatedAt), api.Time(f.UpdatedAt)}
}

func fileOf(c *api.Call, f filestore.File) file {
	shown := file{
		fileBrief: briefOf(f), BotID: c.Key.BotID, URL: downloadURL(c, f), AccessPolicies: policiesOf(f.Attributes), Index: f.Index,
		Status: statuses[f.Status], FailedStatusReason: f.Failure, ExpiresAt: api.Time(f.ExpiresAt),
		Owner: owner{Type: "bot", ID: c.Key.BotID},
	}
	if f.Content != 0 {
		shown.Size = &f.Size
	}
	if f.Status == filestore.Ready {
		shown.IndexingStack = "v2"
	}
	if f.Integration != "" {
		shown.Owner = owner{Type: "integration", ID: f.Integration, Name: f.Integration}
	}
	return shown
}
