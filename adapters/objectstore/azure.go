package objectstore

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"os"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob"
	"gocloud.dev/blob/azureblob"
)

func openAzure(ctx context.Context, name string, query url.Values, client *http.Client) (*blob.Bucket, error) {
	container, err := azureContainer(name, query, &container.ClientOptions{ClientOptions: azcore.ClientOptions{Transport: client}})
	if err != nil {
		return nil, err
	}
	return azureblob.OpenBucket(ctx, container, nil)
}

func azureContainer(name string, query url.Values, options *container.ClientOptions) (*container.Client, error) {
	account := cmp.Or(query.Get("storage_account"), os.Getenv("AZURE_STORAGE_ACCOUNT"))
	address := "https://" + account + ".blob.core.windows.net/" + url.PathEscape(name)
	connection, key := os.Getenv("AZURE_STORAGE_CONNECTION_STRING"), os.Getenv("AZURE_STORAGE_KEY")
	switch {
	case account != "" && query.Has("identity"):
		var identity azidentity.ManagedIdentityCredentialOptions
		if id := os.Getenv("AZURE_CLIENT_ID"); id != "" {
			identity.ID = azidentity.ClientID(id)
		}
		credential, err := azidentity.NewManagedIdentityCredential(&identity)
		if err != nil {
			return nil, err
		}
		return container.NewClient(address, credential, options)
	case connection != "":
		return container.NewClientFromConnectionString(connection, name, options)
	case account != "" && key != "":
		credential, err := container.NewSharedKeyCredential(account, key)
		if err != nil {
			return nil, err
		}
		return container.NewClientWithSharedKeyCredential(address, credential, options)
	}
	return nil, errors.New("no credentials for Azure Blob: set AZURE_STORAGE_CONNECTION_STRING, " +
		"or AZURE_STORAGE_ACCOUNT with either AZURE_STORAGE_KEY or identity=managed")
}
