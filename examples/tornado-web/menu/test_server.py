import json

from tornado.testing import AsyncHTTPTestCase

from menu.server import make_application


class MenuTest(AsyncHTTPTestCase):
    def get_app(self):
        return make_application()

    def test_lists_dishes(self):
        self.assertEqual(len(json.loads(self.fetch("/menu").body)["dishes"]), 2)
