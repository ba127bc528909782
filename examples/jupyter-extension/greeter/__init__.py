from tornado.web import RequestHandler


class GreetingHandler(RequestHandler):
    def get(self):
        self.write("Good morning")


def load_jupyter_server_extension(server):
    server.web_app.add_handlers(".*", [("/greeting", GreetingHandler)])
