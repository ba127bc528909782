from jaffle.app.base import BaseJaffleApp
from notebook.nbextensions import install_nbextension


class Installer(BaseJaffleApp):
    def install(self):
        folder = self.options.get("folder")
        install_nbextension(folder, destination="greeter", user=True, overwrite=True)
        self.log.info("installed %s", folder)
