#include "ringwalk/engine/points/mesh_sharing.hpp"

#include "ringwalk/range.hpp"

namespace ringwalk {

std::shared_ptr<const Mesh> broadcast_mesh(const Ranks& world, const Grid& grid) {
  if (world.size() == 1 || !grid.mesh()) return grid.mesh();
  std::shared_ptr<Mesh> mesh;
  world.together([&] {
    mesh = std::make_shared<Mesh>(*grid.mesh());
    mesh->latitudes.resize(mesh->size());
    mesh->longitudes.resize(mesh->size());
  });
  world.broadcast_bytes(std::as_writable_bytes(std::span(mesh->latitudes)), 0);
  world.broadcast_bytes(std::as_writable_bytes(std::span(mesh->longitudes)), 0);
  return mesh;
}

std::shared_ptr<const Mesh> scatter_mesh(const Ranks& world, const Grid& grid) {
  if (world.size() == 1) return grid.mesh();
  const auto share_of = [&](int rank) {
    return static_cast<int>(Range{0, grid.pixels()}.part(rank, world.size()).size());
  };
  std::vector<int> sent(world.size());
  std::vector<int> received(world.size());
  for (int rank = 0; world.rank() == 0 && rank < world.size(); ++rank) sent[rank] = share_of(rank);
  received[0] = share_of(world.rank());
  auto own = std::make_shared<Mesh>();
  world.together([&] { own->latitudes = own->longitudes = std::vector<double>(received[0]); });
  world.exchange(grid.mesh()->latitudes.data(), sent, own->latitudes.data(), received);
  world.exchange(grid.mesh()->longitudes.data(), sent, own->longitudes.data(), received);
  return own;
}

}  // namespace ringwalk
