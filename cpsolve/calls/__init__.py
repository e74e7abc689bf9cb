"""One module for each public function. They check the arguments and leave the work to the layers below."""
