import argparse
import logging

from tornado import ioloop, web


class MenuHandler(web.RequestHandler):
    def get(self):
        self.write({"dishes": ["cheese jaffle", "baked bean jaffle"]})


def make_application():
    return web.Application([("/menu", MenuHandler)])


class MenuServer:
    log = logging.getLogger(__name__)

    def initialize(self, args):
        parser = argparse.ArgumentParser()
        parser.add_argument("--port", type=int)
        self.port = parser.parse_args(args).port

    def start(self):
        self.server = make_application().listen(self.port, "127.0.0.1")
        self.log.info("listening on port %d", self.port)
        ioloop.IOLoop.current().start()

    def stop(self):
        self.server.stop()
        ioloop.IOLoop.current().stop()
