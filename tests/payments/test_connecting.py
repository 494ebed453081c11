def test_a_new_paypal_secret_keeps_the_webhook_id_of_the_same_app(merchant):
    def connect(**settings):
        return merchant.request("PUT", "/adapters/paypal", {"secret": "s", **settings}).ok["publicConfig"]

    connect(clientId="app", webhookId="WH1")

    assert connect(clientId="app")["webhookId"] == "WH1"
    assert connect(clientId="another")["webhookId"] is None
